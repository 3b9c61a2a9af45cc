// The average of each ticker's last three prices. No more than three are ever held.
import { $, createSession } from 'sortframe';

type Quote = { ticker: string; day: number; price: number };
const SPAN = 3;

function* averagesOf(ticker: string, quotes: Iterable<Quote>) {
  const latest: number[] = [];
  for (const { day, price } of quotes) {
    if (latest.push(price) > SPAN) latest.shift();
    yield { ticker, day, average: latest.reduce((a, b) => a + b) / latest.length };
  }
}

await using session = createSession();

const quotes = session.createDataset<Quote>([
  { ticker: 'ABC', day: 4, price: 19 },
  { ticker: 'XYZ', day: 2, price: 52 },
  { ticker: 'ABC', day: 1, price: 10 },
  { ticker: 'ABC', day: 3, price: 14 },
  { ticker: 'XYZ', day: 1, price: 50 },
  { ticker: 'ABC', day: 2, price: 12 },
]);

const averages = quotes.groupBySorted($('ticker'))($('day')).flatMapSortedGroups(averagesOf);

await averages.orderBy('ticker', 'day').show();
