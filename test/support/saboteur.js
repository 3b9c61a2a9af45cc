/**
 * Makes a thread's use of spill files go wrong, from the nth call on. All threads count in one
 * shared array, and a worker is armed by running `arm` as a portable function.
 */
import { Buffer } from 'node:buffer';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

export const [CALLS, FROM, FAULT, STRUCK] = [0, 1, 2, 3];
export const FAULTS = [
  'none',
  'full disk',
  'unwritable',
  'no descriptors',
  'truncated',
  'corrupted',
  'worker dies',
  'other',
];

const real = { ...fs };
const paths = new Map();
let control;
let onOther;

function refuse(code) {
  throw Object.assign(new Error(`${code}: injected`), { code });
}

function damage(path, position, fault) {
  if (fault === 'truncated') return real.truncateSync(path, position);
  const [descriptor, byte] = [real.openSync(path, 'r+'), Buffer.alloc(1)];
  real.readSync(descriptor, byte, 0, 1, position);
  real.writeSync(descriptor, Buffer.of(byte[0] ^ 16), 0, 1, position);
  real.closeSync(descriptor);
}

/** What the fault does to this call, if anything. */
function blowFor(fault, call, { path, flags, position }) {
  switch (fault) {
    case 'full disk':
      return call === 'write' && (() => refuse('ENOSPC'));
    case 'unwritable':
      return (call === 'write' || flags === 'wx') && (() => refuse('EACCES'));
    case 'no descriptors':
      return call === 'open' && (() => refuse('EMFILE'));
    case 'truncated':
    case 'corrupted':
      return call === 'read' && !control[STRUCK] && (() => damage(path, position, fault));
    case 'worker dies':
      return !isMainThread && !control[STRUCK] && (() => process.exit(7));
    default:
      return fault === 'other' && !control[STRUCK] && onOther;
  }
}

function intercept(call, details) {
  if (!details.path?.endsWith?.('.spill') || Atomics.add(control, CALLS, 1) < control[FROM]) return;
  const blow = blowFor(FAULTS[control[FAULT]], call, details);
  if (!blow) return;
  Atomics.store(control, STRUCK, 1);
  blow();
}

function patch() {
  fs.openSync = (path, flags, ...rest) => {
    intercept('open', { path, flags });
    const descriptor = real.openSync(path, flags, ...rest);
    paths.set(descriptor, path);
    return descriptor;
  };
  fs.closeSync = (descriptor) => (paths.delete(descriptor), real.closeSync(descriptor));
  for (const call of ['read', 'write']) {
    fs[`${call}Sync`] = (descriptor, ...args) => {
      intercept(call, { path: paths.get(descriptor), position: args[3] + (args[2] >> 1) });
      return real[`${call}Sync`](descriptor, ...args);
    };
  }
  syncBuiltinESMExports();
}

/** `other` is called on this thread for the fault of that name. */
export function arm(row, shared, other) {
  if (!control) patch();
  control = shared;
  onOther = other ?? onOther;
  return true;
}
