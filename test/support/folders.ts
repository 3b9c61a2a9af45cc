import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { newFolder } from './sessions.js';

/** A path that does not exist yet, alone in its folder. */
export function newTarget(name = 'out') {
  return join(newFolder(), name);
}

/** Every file at any depth, hidden ones too, with each write's random id left out. */
export function tree(folder: string) {
  return filesUnder(folder).map((file) => relative(folder, file).replace(/-[0-9a-f]{12}\b/, ''));
}

export function filesUnder(folder: string, extension = '') {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith(extension))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

export function folderWith(files: Record<string, string>, folder = newFolder()) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const byN = (rows) => rows.toSorted((a, b) => a.n - b.n);
