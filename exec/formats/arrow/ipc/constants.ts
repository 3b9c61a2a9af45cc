/** The numbers that Arrow's Message.fbs and File.fbs give to things. */

/** The file form starts and ends with this. */
export const MAGIC = 'ARROW1';
/** Since version 0.15, this stands before the length of each message. */
export const CONTINUATION = -1;

export const Version = { V4: 3, V5: 4 } as const;
export const MessageType = { SCHEMA: 1, DICTIONARY: 2, BATCH: 3 } as const;
export const Codec = { LZ4_FRAME: 0, ZSTD: 1 } as const;

/** A compressed buffer starts with its size when decoded, or with this if it was left as it is. */
export const NOT_COMPRESSED = -1;
export const SIZE_BYTES = 8;

/** Our key in the metadata of a field. Its value is `bigint` or `tuple`. */
export const JS_FORM_KEY = 'sortframe.js_form';
