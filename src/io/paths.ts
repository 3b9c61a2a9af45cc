import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { AnalysisError } from '../../planner/errors.js';
import { invalid } from '../arguments.js';

export type Path = string | URL;

export const Delimiter = z
  .string()
  .regex(
    /^[^"\r\n\u0080-\uffff]$/,
    'Expected one ASCII character that is not a quote or a line end',
  );

const SCHEME = /^([a-z][a-z0-9+.-]+):\/\//i;

/** Whether paths are a cluster's. */
export type Place = Readonly<{ isRemote: boolean }>;

/** Resolved now, so that a later change of directory does not change the query. */
function localPath(path: unknown, method: string, directory: string = '.'): string {
  const text = path instanceof URL ? path.href : path;
  if (typeof text !== 'string' || text === '') throw invalid(method, 'a path', path);
  if (text.startsWith('file://')) return pathOfUrl(text, method);
  const scheme = SCHEME.exec(text)?.[1];
  if (scheme === undefined) return resolve(directory, text);
  const message = `${method} takes local paths. A ${scheme}:// path needs a remote session.`;
  throw new AnalysisError('REMOTE_PATH', message);
}

function pathOfUrl(url: string, method: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw invalid(method, 'a file URL such as file:///folder/name', url);
  }
}

/** A cluster takes any scheme, and looks for a path with none in its default file system. */
export function pathIn(
  { isRemote }: Place,
  path: unknown,
  method: string,
  directory?: string,
): string {
  if (isRemote && path instanceof URL) return decodeURIComponent(path.href);
  return isRemote && typeof path === 'string' && SCHEME.test(path)
    ? path
    : localPath(path, method, directory);
}

export function pathsOf(path: unknown, method: string, place: Place): string[] {
  const paths: unknown[] = Array.isArray(path) ? path : [path];
  if (paths.length === 0) throw invalid(method, 'at least one path', path);
  return paths.map((each) => pathIn(place, each, method));
}

/** Gives the standard name of any label that `TextDecoder` knows. */
export const Encoding = z.string().transform((label, context) => {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    context.issues.push({
      code: 'custom',
      input: label,
      message: 'Expected the name of an encoding',
    });
    return z.NEVER;
  }
});
