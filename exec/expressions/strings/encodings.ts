/** Bytes as text and back, and their digests. */
import { createHash } from 'node:crypto';
import { SHA2_BITS } from '../../../planner/signatures/strings.js';
import type { Wide } from '../../columns/wide.js';
import { describeValue } from '../../values/describe.js';
import { bufferOf } from '../../values/strings.js';
import { failure, type KernelFactory } from '../kernel.js';
import { writing, type Writing } from './span-kernel.js';
import type { Span } from './span.js';

/** Spark writes MIME's lines of 76 characters, each of which holds this many bytes. */
const LINE_BYTES = 57;

const hex: Writing = (out, call) => {
  if (call.args[0].type.kind === 'int64') {
    return (value: Wide) => {
      const unsigned = value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
      out.text(unsigned.toString(16).toUpperCase());
    };
  }
  return (value: Span) => out.text(bufferOf(value.view()).toString('hex').toUpperCase());
};

const base64: Writing = (out) => (value: Span) => {
  const bytes = bufferOf(value.view());
  for (let at = 0; at < bytes.length; at += LINE_BYTES) {
    if (at > 0) out.text('\r\n');
    out.text(bytes.toString('base64', at, at + LINE_BYTES));
  }
};

/** Padding is optional, but if present it must complete the last group of four and end the text. */
function endsWell(encoded: string): boolean {
  const digits = encoded.indexOf('=');
  if (digits < 0) return encoded.length % 4 !== 1;
  const padding = encoded.slice(digits);
  return digits % 4 === 2 ? padding === '==' : digits % 4 === 3 && padding === '=';
}

const unbase64: Writing = (out, call) => (value: Span) => {
  const text = value.text();
  // Spark skips every foreign character, and so decodes URL-safe base64 to the wrong bytes.
  const encoded = text.replace(/\s+/g, '');
  if (/[^A-Za-z0-9+/=]/.test(encoded) || !endsWell(encoded)) {
    throw failure(call, 'INVALID_BASE64', `Expected base64, but got ${describeValue(text)}.`, text);
  }
  out.append(Buffer.from(encoded, 'base64'));
};

function digest(algorithm: string, value: Span): string {
  return createHash(algorithm).update(value.view()).digest('hex');
}

const sha2: Writing = (out) => (value: Span, bits: number) =>
  SHA2_BITS.includes(bits) ? out.text(digest(`sha${bits || 256}`, value)) : null;

export const encodingKernels: Record<string, KernelFactory> = {
  hex: writing(hex),
  base64: writing(base64),
  unbase64: writing(unbase64),
  md5: writing((out) => (value: Span) => out.text(digest('md5', value))),
  sha2: writing(sha2, true),
};
