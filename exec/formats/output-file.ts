import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import type { Destination } from './destination.js';
import type { FormatWriter, Fragment, WriteRequest } from './format.js';

/** One file of a write: a header, fragments, and a footer that may list them. */
export class OutputFile {
  size: number = 0;
  private descriptor: number | undefined;
  private readonly path: string;
  private readonly fragments: { offset: number; meta: unknown }[] = [];

  constructor(
    private readonly destination: Destination,
    private readonly writer: FormatWriter,
    private readonly request: WriteRequest<unknown>,
  ) {
    this.path = destination.nextFile();
  }

  append({ bytes, meta }: Fragment<unknown>): void {
    this.begin();
    this.fragments.push({ offset: this.size, meta });
    this.write(bytes);
  }

  finish(): void {
    this.begin();
    this.write(this.writer.footer(this.request, this.fragments));
    // Otherwise a crash could leave the new name on a file whose contents never reached the disk.
    this.destination.attempt(() => fsyncSync(this.descriptor!));
    this.close();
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
