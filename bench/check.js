/** Sums of doubles depend on their order, so engines may differ in the last digits. */
const TOLERANCE = 1e-9;

function agree(a, b) {
  const close = (x, y) => Math.abs(x - y) <= TOLERANCE * Math.max(Math.abs(x), 1);
  return a.length === b.length && a.every((value, i) => close(value, b[i]));
}

/** A peer may fail. A failure of ours is fatal, as are answers that differ. */
export function* problemsOf(questions, results) {
  for (const question of questions) {
    const outcomes = results
      .filter((result) => question in result.questions)
      .map((result) => ({ ...result, ...result.questions[question] }));
    const answered = outcomes.filter(({ answer }) => answer);
    const judge = answered.find(({ isPeer }) => isPeer) ?? answered[0];
    for (const { name, isPeer, answer, failure, reason } of outcomes) {
      if (failure) {
        const text = `${name}, ${question}: ${failure}${reason ? ` (${reason})` : ''}`;
        yield { text, isFatal: !isPeer };
      } else if (!agree(answer, judge.answer)) {
        const text = `WRONG: ${name} answers ${answer} to ${question}, but ${judge.name} ${judge.answer}.`;
        yield { text, isFatal: true };
      }
    }
  }
}
