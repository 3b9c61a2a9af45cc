/** Changes of case, by Unicode's full mappings and in no locale. */
import type { KernelFactory } from '../kernel.js';
import { writing } from './span-kernel.js';
import type { Span } from './span.js';

/** Letters such as ǅ, which are neither upper nor lower case, by their lower case. */
const TITLE_LETTERS = new Map(
  Array.from('ǅǈǋǲᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ', (letter) => [letter.toLowerCase(), letter]),
);
/** Georgian has capitals, but does not start words with them. */
const GEORGIAN = /[\u10d0-\u10ff]/;

function titleCase(letter: string): string {
  if (GEORGIAN.test(letter)) return letter;
  // One letter may become several, of which only the first is a capital: ß starts a word as Ss.
  const [first, ...rest] = letter.toUpperCase();
  return TITLE_LETTERS.get(letter.toLowerCase()) ?? first + rest.join('').toLowerCase();
}

function capitalized(word: string): string {
  const [first] = word;
  // The word is lowered whole, since a sigma's form depends on what precedes it.
  return titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);
}

const initcap = writing((out) => (text: Span) => {
  for (const [spaces, word] of text.text().matchAll(/([^ ]+)| +/g)) {
    out.text(word === undefined ? spaces : capitalized(word));
  }
});

export const letterCaseKernels: Record<string, KernelFactory> = {
  upper: writing((out) => (text: Span) => out.text(text.text().toUpperCase())),
  lower: writing((out) => (text: Span) => out.text(text.text().toLowerCase())),
  initcap,
};
