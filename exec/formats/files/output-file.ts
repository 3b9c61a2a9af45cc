import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import type { Destination, Placement } from './destination.js';
import { type FileSummary, fingerprintOf } from '../folders/manifest.js';
import type { FormatWriter, Fragment, WriteRequest } from '../format.js';

/** One file of a write: a header, fragments, and a footer that may list them. */
export class OutputFile {
  size: number = 0;
  private decodedBytes: number = 0;
  private descriptor: number | undefined;
  private readonly path: string;
  private readonly fragments: { offset: number; meta: unknown }[] = [];

  constructor(
    private readonly destination: Destination,
    readonly placement: Placement,
    private readonly writer: FormatWriter,
    private readonly request: WriteRequest<unknown>,
  ) {
    this.path = destination.nextFile(placement);
  }

  append({ bytes, meta }: Fragment<unknown>, decodedBytes: number): void {
    this.begin();
    this.decodedBytes += decodedBytes;
    this.fragments.push({ offset: this.size, meta });
    this.write(bytes);
  }

  finish(): FileSummary {
    this.begin();
    const id = this.placement.bucket === undefined ? undefined : randomUUID();
    const footer = this.writer.footer(this.request, this.fragments, id);
    this.write(footer);
    // Otherwise a crash could leave the new name on a file whose contents never reached the disk.
    this.destination.attempt(() => fsyncSync(this.descriptor!));
    this.close();
    return { ...fingerprintOf(this.size, footer), decodedBytes: Math.ceil(this.decodedBytes) };
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private begin(): void {
    if (this.descriptor !== undefined) return;
    this.descriptor = this.destination.attempt(() => openSync(this.path, 'wx'));
    this.write(this.writer.header(this.request));
  }

  private write(bytes: Uint8Array): void {
    this.destination.attempt(() => writeFileSync(this.descriptor!, bytes));
    this.size += bytes.length;
  }
}

/** The files of a write, of which one is open at a time. */
export class OutputFiles {
  current: OutputFile | undefined;
  readonly finished: (FileSummary & Pick<Placement, 'bucket'>)[] = [];

  constructor(
    private readonly destination: Destination,
    private readonly writer: FormatWriter,
    private readonly request: WriteRequest<unknown>,
  ) {}

  get count(): number {
    return this.finished.length + Number(this.current !== undefined);
  }

  start(placement: Placement): void {
    this.finish();
    this.current = new OutputFile(this.destination, placement, this.writer, this.request);
  }

  finish(): void {
    const { current } = this;
    if (current) this.finished.push({ bucket: current.placement.bucket, ...current.finish() });
    this.current = undefined;
  }
}
