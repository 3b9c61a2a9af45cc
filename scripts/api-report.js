// Writes what the package exports to api/. With --check, fails if api/ says anything else.
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const isCheck = process.argv.includes('--check');

function configFor(entry) {
  const declarations = pathOf(`dist/src/${entry}.d.ts`);
  const compilerOptions = { module: 'nodenext', types: ['node'], strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath: pathOf('package.json'),
    configObject: {
      projectFolder: pathOf(''),
      mainEntryPointFilePath: declarations,
      compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: pathOf('api'),
        reportTempFolder: pathOf('dist/api'),
        // Base classes and helper types have no exported name, but users depend on their shapes.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
}

for (const entry of ['index', 'functions']) {
  const { succeeded, apiReportChanged } = Extractor.invoke(configFor(entry), {
    localBuild: !isCheck,
    printApiReportDiff: isCheck,
  });
  if (isCheck && apiReportChanged) console.error('If that change is meant, run `npm run api`.');
  if (!succeeded) process.exitCode = 1;
}
