/** Installs the pinned pyspark, which carries all of Spark, into a virtual environment. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const REQUIREMENTS = fileURLToPath(new URL('requirements.txt', import.meta.url));
export const HOME = fileURLToPath(new URL('../../.spark', import.meta.url));
const VENV = join(HOME, 'venv');
export const PYTHON = join(VENV, 'bin', 'python');

/** Returns the environment in which Spark's programs run. */
export function installSpark() {
  requireProgram('java', ['-version'], 'Java 17 or later');
  const wanted = readFileSync(REQUIREMENTS, 'utf8');
  const stamp = join(VENV, 'installed.txt');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    const isRecent = 'import sys; sys.exit(sys.version_info < (3, 11))';
    requireProgram('python3', ['-c', isRecent], 'Python 3.11 or later');
    console.error(`Installing pyspark into ${VENV}`);
    rmSync(VENV, { recursive: true, force: true });
    const shown = { stdio: ['ignore', 2, 2] };
    execFileSync('python3', ['-m', 'venv', VENV], shown);
    const quiet = ['--quiet', '--disable-pip-version-check'];
    execFileSync(PYTHON, ['-m', 'pip', 'install', ...quiet, '-r', REQUIREMENTS], shown);
    writeFileSync(stamp, wanted);
  }
  const find =
    'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
  return {
    ...process.env,
    SPARK_HOME: execFileSync(PYTHON, ['-c', find], { encoding: 'utf8' }).trim(),
    SPARK_SCALA_VERSION: '2.13',
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_LOCAL_HOSTNAME: '127.0.0.1',
    PYSPARK_PYTHON: PYTHON,
  };
}

function requireProgram(name, args, needed) {
  try {
    execFileSync(name, args, { stdio: 'ignore' });
  } catch {
    throw new Error(`Spark needs ${needed}, as "${name}" on the PATH.`);
  }
}
