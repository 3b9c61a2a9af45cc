import { trimmedEnd, trimmedStart } from '../csv/syntax.js';

const USUAL_MARKERS = String.raw`NA N/A n/a #N/A <NA> NULL Null null (null) None NaT \N`.split(' ');

/** The words that stand for null, besides the empty cell. */
export class NullMarkers {
  /** The user's markers hold in every column. The usual ones do not in text: NA is Namibia. */
  readonly explicit: boolean;
  private readonly markers: readonly Uint8Array[];

  constructor(nullValues?: readonly string[]) {
    const encoder = new TextEncoder();
    this.explicit = nullValues !== undefined;
    this.markers = (nullValues ?? USUAL_MARKERS).map((marker) => encoder.encode(marker.trim()));
  }

  /** Spaces around the cell are ignored. */
  match(bytes: Uint8Array, start: number, end: number): boolean {
    const from = trimmedStart(bytes, start, end);
    const length = trimmedEnd(bytes, from, end) - from;
    for (const marker of this.markers) {
      if (marker.length === length && standsAt(marker, bytes, from)) return true;
    }
    return false;
  }
}

function standsAt(marker: Uint8Array, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < marker.length; i++) if (bytes[at + i] !== marker[i]) return false;
  return true;
}
