// One engine's process. It loads the data, runs each question, and prints its figures as JSON.
const [suite, description] = process.argv.slice(2);
const { module, files, variant, warmRuns = 3 } = JSON.parse(description);

const { load } = await import(`./${suite}/${module}`);
const questions = {};
for (const [name, { run, digest }] of Object.entries(await load(files, variant))) {
  const seconds = [];
  let answer;
  for (let i = 0; i <= warmRuns; i++) {
    const start = performance.now();
    const result = await run();
    seconds.push((performance.now() - start) / 1000);
    answer = await digest(result);
  }
  const [cold, ...warm] = seconds;
  const median = warm.sort((a, b) => a - b)[warm.length >> 1];
  questions[name] = { cold, median, answer };
}
console.log(JSON.stringify({ questions, peakMB: process.resourceUsage().maxRSS / 1024 }));
