/** Numbers as people write them: with thousands marks, a decimal comma, or an accountant's minus. */

/** The number in plain digits if its decimal mark is a point, and if it is a comma. */
export type NumberReadings = Readonly<{ point?: string; comma?: string }>;

const EXPONENT = String.raw`([eE][+-]?\d+)?`;
const LAKHS = String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`;
const WITH_POINT = new RegExp(String.raw`^(\d+|${groups(",' ")}|${LAKHS})(?:\.(\d+))?${EXPONENT}$`);
const WITH_COMMA = new RegExp(String.raw`^(\d+|${groups(".' ")})(?:,(\d+))?${EXPONENT}$`);
const NEGATIVE = /^-(.+)$|^\((.+)\)$|^(.+)-$/;
const FULL_WIDTH_SHIFT = 0xff10 - 0x30;
/** Keeps the patterns away from prose. */
const MAX_LENGTH = 80;

function groups(marks: string): string {
  return String.raw`[1-9]\d{0,2}([${marks}])\d{3}(?:\2\d{3})*`;
}

export function numberReadings(given: string): NumberReadings {
  if (given.length > MAX_LENGTH) return {};
  const text = inAscii(given.trim());
  const negative = NEGATIVE.exec(text);
  const sign = negative ? '-' : text.startsWith('+') ? '+' : '';
  const size = negative ? (negative[1] ?? negative[2] ?? negative[3]) : text.slice(sign.length);
  return { point: plain(sign, WITH_POINT.exec(size)), comma: plain(sign, WITH_COMMA.exec(size)) };
}

/** Spaces that do not break are sure to be thousands marks, and so become Swiss apostrophes. */
function inAscii(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text;
  return text
    .replace(/[\uff08-\uff19]/g, (wide) =>
      String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_SHIFT),
    )
    .replace(/[\u00a0\u2009\u202f\u2019]/g, "'")
    .replace(/[\u2212\u2013]/g, '-');
}

function plain(sign: string, match: RegExpExecArray | null): string | undefined {
  if (match === null) return undefined;
  const [, whole, , fraction, exponent = ''] = match;
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}

const AMOUNT = /^([-(\u2212]?)([$€£¥])\s?(.+)$|^(.+?)\s?([$€£¥])(\)?)$/;

/** Parts `-$5` or `5 €` into the number and the sign of its currency. */
export function splitCurrency(text: string): Readonly<{ number: string; currency?: string }> {
  const match = text.length > MAX_LENGTH ? null : AMOUNT.exec(text);
  if (match === null) return { number: text };
  const [, minus, before, after, ahead, behind, bracket] = match;
  return before
    ? { number: minus + after, currency: before }
    : { number: ahead + bracket, currency: behind };
}
