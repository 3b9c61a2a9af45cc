/** A report as one page, which has no script and loads nothing. */
import { type Advice, adviceFor } from './advice.js';
import { type Figures, formatTotals, type Report, type Step, stepsOf } from './report.js';
import { formatBytes, formatRows, formatTime } from '../units.js';

type Scale = Readonly<{ longestMs: number; advice: readonly Advice[] }>;

const STYLE = `
:root { color-scheme: light dark; --line: #8a94a3; --card: #8a94a31a; --bar: #3478d4; --warn: #c76a00; }
body { font: 15px/1.45 system-ui, sans-serif; margin: 2rem; }
h1 { font-size: 1.4rem; margin: 0; }
h2 { font-size: 1.1rem; margin: 1.5rem 0 .5rem; }
p, .advice { max-width: 52rem; overflow-wrap: anywhere; }
pre, .plan { overflow-x: auto; }
.advice li { margin: .4rem 0; }
.advice a, .flag { color: var(--warn); font-weight: 600; }
.plan { display: flex; gap: 2rem; }
.tree { display: flex; flex-direction: column; align-items: center; }
.inputs { display: flex; }
.inputs > .tree { position: relative; padding: 0 .6rem; }
.inputs > .tree::before { content: ''; position: absolute; inset: 0 0 auto; border-top: 2px solid var(--line); }
.inputs > .tree:first-child::before { left: 50%; }
.inputs > .tree:last-child::before { right: 50%; }
.edge { height: 1.1rem; border-left: 2px solid var(--line); }
.step { box-sizing: border-box; width: 26rem; padding: .5rem .75rem; border: 1px solid var(--line); border-radius: 6px; background: var(--card); overflow-wrap: anywhere; }
.step.flagged { border-color: var(--warn); }
.step:has(:target) { outline: 3px solid var(--warn); }
.step code { font-size: .82rem; }
.figures { display: flex; justify-content: space-between; gap: 1rem; font-size: .85rem; font-variant-numeric: tabular-nums; }
.track { height: .5rem; margin-top: .25rem; border-radius: 3px; background: var(--card); }
.bar { height: 100%; border-radius: 3px; background: var(--bar); }
.flag { font-size: .85rem; }`;

export function htmlOf(report: Report): string {
  const { roots, totals, preface } = report;
  const advice = adviceFor(report);
  const longestMs = stepsOf(roots).reduce((most, step) => Math.max(most, step.figures?.ms ?? 0), 0);
  const trees = roots.map((root) => `<div class="tree">${tree(root, { longestMs, advice })}</div>`);
  const legend = totals ? ' A bar is the time of that step alone, summed over all threads.' : '';
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<title>Query plan</title>',
    `<style>${STYLE}\n</style>`,
    '<h1>Query plan</h1>',
    totals && `<p>${formatTotals(totals)}</p>`,
    advice.length > 0 && `<h2>Advice</h2>\n<ol class="advice">${advice.map(item).join('\n')}</ol>`,
    preface && `<pre>${escaped(preface)}</pre>`,
    roots.length > 0 && `<h2>Steps</h2>\n<p>Rows flow from the bottom up.${legend}</p>`,
    `<div class="plan">${trees.join('\n')}</div>`,
    '</html>',
  ]
    .filter(Boolean)
    .join('\n');
}

function item({ title, text }: Advice, index: number): string {
  return `<li><a href="#advice-${index}">${title}</a>: ${escaped(text)}</li>`;
}

/** Only a fork nests, since browsers limit the depth of a page. */
function tree(step: Step, scale: Scale): string {
  const below = step.inputs.map((input) => `<div class="edge"></div>\n${tree(input, scale)}`);
  if (below.length <= 1) return [card(step, scale), ...below].join('\n');
  const branches = below.map((branch) => `<div class="tree">${branch}</div>`).join('\n');
  return `${card(step, scale)}\n<div class="edge"></div><div class="inputs">${branches}</div>`;
}

function card(step: Step, { longestMs, advice }: Scale): string {
  const [verb, ...details] = step.name.split(' ');
  const flags = advice.flatMap((each, i) =>
    each.step === step ? `<div class="flag" id="advice-${i}">${i + 1}. ${each.title}</div>` : [],
  );
  return [
    `<div class="step${flags.length > 0 ? ' flagged' : ''}">`,
    `<b>${escaped(verb)}</b> <code>${escaped(details.join(' '))}</code>`,
    step.figures ? measures(step.figures, longestMs) : '',
    ...flags,
    '</div>',
  ].join('');
}

function measures({ rows, ms, spilledBytes }: Figures, longestMs: number): string {
  const spill = spilledBytes > 0 ? `<span>${formatBytes(spilledBytes)} spilled</span>` : '';
  const percent = ((100 * ms) / (longestMs || 1)).toFixed(1);
  return (
    `<div class="figures"><span>${formatRows(rows)}</span>${spill}<span>${formatTime(ms)}</span></div>` +
    `<div class="track"><div class="bar" style="width: ${percent}%"></div></div>`
  );
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
