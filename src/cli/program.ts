/** The commands and their flags. The engine is loaded only once there is something to run. */
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { escapedLines } from './failure.js';

const { version } = createRequire(import.meta.url)('sortframe/package.json') as { version: string };

export function createProgram(): Command {
  const program = new Command('sortframe')
    .description(
      'Query CSV, JSON, Parquet and Arrow files, and stream sorted groups through a function.',
    )
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(escapedLines(reworded(text))),
    });

  const sql = program
    .command('sql')
    .description('run a query in Spark SQL')
    .argument(
      '<query>',
      "the SQL, or - to read it from standard input. FROM '-' reads rows from there",
    )
    .addHelpText(
      'after',
      `\nExample:\n  sortframe sql "SELECT user, count(*) FROM 'events.csv' GROUP BY user"`,
    )
    .action(async (query, flags) => (await import('./commands/sql.js')).sql(query, flags));

  const groups = program
    .command('groups')
    .description("stream each key's rows, in order, through a function")
    .argument('<files...>', 'files, folders or globs, or - for standard input')
    .requiredOption('--key <columns>', 'what makes a group, such as shop,day', collect)
    .option('--order <columns>', 'what orders a group, such as ts or price:desc,ts', collect)
    .requiredOption('--fn <module>', 'a module that exports (key, rows) => results')
    .option('--export <name>', "the function's name, if it is not the default export")
    .option('--returns <columns>', 'the results\' columns, such as "user string, n int"')
    .option('--bigint', 'the function takes and gives 64-bit integers as bigints')
    .addHelpText(
      'after',
      '\nExample:\n  sortframe groups events.csv --key user --order ts --fn ./visits.js -o out.parquet',
    )
    .action(async (files, flags) => (await import('./commands/groups.js')).groups(files, flags));

  const schema = program
    .command('schema')
    .description('list the columns of a file, with their types and what was guessed')
    .argument('<files...>', 'files, folders or globs, or - for standard input')
    .action(async (files, flags) => (await import('./commands/schema.js')).schema(files, flags));

  addOutputFlags(sql);
  addOutputFlags(groups);
  schema.addOption(formatFlag());
  for (const command of [sql, groups, schema]) {
    addInputFlags(command);
    addSessionFlags(command);
  }
  return program;
}

function reworded(error: string): string {
  return error
    .replace(/^error:/, 'sortframe:')
    .replace(/(?<=too many arguments for 'sql'\.).*/, ' Put the whole query between quotes.');
}

function formatFlag(...more: string[]): Option {
  const description = 'by default a table on a terminal, and otherwise CSV';
  return new Option('-f, --format <format>', description).choices([
    'table',
    'csv',
    'json',
    ...more,
  ]);
}

function addOutputFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .addOption(formatFlag('parquet', 'arrow'))
    .option(
      '-o, --output <path>',
      'write a .csv, .tsv, .json, .txt, .parquet or .arrow file, or a folder/',
    )
    .option(
      '--partition-by <column>',
      'in a folder, make one for each value; may be repeated',
      collect,
    )
    .option('--overwrite', 'replace the output if it exists')
    .option('--explain', 'print the plan, and run nothing')
    .addOption(
      planFlag('--analyze', "run, and print the plan with each step's rows, time and spill"),
    )
    .addOption(planFlag('--html', 'print the plan as a web page'))
    .option('--no-progress', 'draw no progress bar on a terminal');
}

function planFlag(flag: string, description: string): Option {
  return new Option(flag, description).implies({ explain: true });
}

function addInputFlags(command: Command): void {
  command
    .optionsGroup('CSV and JSON input (detected by default):')
    .option('--encoding <name>', 'such as utf-8 or windows-1251')
    .option('--date-format <pattern>', 'such as d/M/yyyy')
    .option('--decimal <mark>', 'before a fraction: . or ,')
    .option('--null <text>', 'a cell that means null; may be repeated', collect)
    .option('--type <column:type>', 'such as zip:string; may be repeated', collect)
    .option('--no-infer-types', 'take no text for a number, a time or a boolean')
    .option('--skip-bad-rows', 'report them on standard error, and go on')
    .optionsGroup('CSV input:')
    .option('--delimiter <char>', 'between cells, or \\t')
    .option('--no-header', 'the first line is a row, and the columns are _c0, _c1, ...')
    .option('--skip-rows <n>', 'lines above the table')
    .option('--header-rows <n>', 'rows of the header, of which the first has the names')
    .option('--skip-footer <n>', 'lines below the table')
    .option('--empty-rows <skip|keep>', 'for rows of bare delimiters')
    .option('--trim', 'drop the spaces around text')
    .option('--no-trim', 'keep them');
}

function addSessionFlags(command: Command): void {
  command
    .optionsGroup('Engine:')
    .option('--memory <size>', 'spill to disk beyond this, such as 512MB (default: half of all)')
    .option('--threads <n>', 'threads that work (default: one for each core)')
    .option('--temp-dir <folder>', "where to spill (default: the system's temporary folder)")
    .option('--time-zone <zone>', 'such as Europe/Paris (default: UTC)')
    .option('--remote <url>', 'run on Spark, as in sc://host:15002');
}

function collect(value: string, before: readonly string[] = []): string[] {
  return [...before, value];
}
