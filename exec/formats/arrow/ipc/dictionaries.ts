/** The dictionaries of a file. A message either replaces one or, as a delta, adds to its end. */
import type { Column } from '../../../columns/column.js';
import { gallop } from '../../../keys/key.js';
import { invalid } from '../array.js';
import { importDictionary } from '../dictionary.js';
import type { ArrowField } from '../field.js';
import { batchOf } from './batch.js';
import { type IpcFile, type Message, requireMessage } from './messages.js';

/**
 * By id, the versions of each dictionary. A version is where its message starts, then where its
 * deltas do. Deltas change no entry, so a batch may as well see those that come after it.
 */
export type Versions = Map<number, number[][]>;

/** The version that each field has loaded last. Several fields may share an id. */
export type Loaded = Map<ArrowField, Readonly<{ version: readonly number[]; entries: Column }>>;

export function addDictionary(versions: Versions, message: Message, isStream: boolean): void {
  const { header, start } = message;
  const own = versions.get(header.count(0)) ?? [];
  versions.set(header.count(0), own);
  if (own.length > 0 && header.flag(2)) own[own.length - 1].push(start);
  else if (own.length === 0 || isStream) own.push([start]);
  else throw invalid('it replaces a dictionary, which only a stream may');
}

export class Dictionaries {
  constructor(
    private readonly file: IpcFile,
    private readonly versions: Versions,
    private readonly isStream: boolean,
    private readonly loaded: Loaded,
  ) {}

  /** The entries that hold for the message that starts at `position`. */
  entries(field: ArrowField, position: number): Column {
    const own = this.versions.get(field.dictionary!.id) ?? [];
    const isLater = (i: number): boolean => this.isStream && own[i][0] > position;
    const version = own[gallop(0, own.length, isLater) - 1] ?? [];
    const known = this.loaded.get(field);
    if (known?.version === version) return known.entries;

    const entries = importDictionary(field, (plain) =>
      version.map((start) => {
        const message = requireMessage(this.file, start);
        const inner = (child: ArrowField): Column => this.entries(child, start);
        return batchOf(message, [plain], this.file.source, inner).arrays[0];
      }),
    );
    this.loaded.set(field, { version, entries });
    return entries;
  }
}
