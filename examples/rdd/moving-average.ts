// A moving average of each ticker's monthly price. Only the last three prices are ever held.
import { createSession } from 'sortframe';
import { z } from 'zod';

const stocksFile = new URL('../../node_modules/vega-datasets/data/stocks.csv', import.meta.url);
const Quote = z.object({ symbol: z.string(), date: z.string(), price: z.number() });
const MONTHS = 3;

await using session = createSession();

const averages = session.read
  .csv(stocksFile, { schema: Quote })
  .rdd.map(({ symbol, date, price }) => [symbol, { time: new Date(`${date} UTC`), price }])
  .groupSort({ orderBy: (quote) => quote.time })
  .mapStreamByKey(function* (quotes) {
    const latest: number[] = [];
    for (const { time, price } of quotes) {
      if (latest.push(price) > MONTHS) latest.shift();
      yield { time, average: latest.reduce((a, b) => a + b) / latest.length };
    }
  });

for await (const [ticker, { time, average }] of averages) {
  console.log(ticker, time.toISOString().slice(0, 7), average.toFixed(3));
}
