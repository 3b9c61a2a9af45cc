// Gives each trade the last price that was quoted at or before it. Both sides stream.
import { $, createSession } from 'sortframe';

type Trade = { ticker: string; second: number; shares: number };
type Quote = { ticker: string; second: number; price: number };

function* priced(_ticker: string, trades: Iterable<Trade>, quotes: Iterator<Quote>) {
  let price: number | null = null;
  let next = quotes.next();
  for (const trade of trades) {
    for (; !next.done && next.value.second <= trade.second; next = quotes.next()) {
      price = next.value.price;
    }
    yield { ...trade, price };
  }
}

await using session = createSession();

const trades = session.createDataset<Trade>([
  { ticker: 'ABC', second: 25, shares: 30 },
  { ticker: 'ABC', second: 5, shares: 10 },
  { ticker: 'XYZ', second: 12, shares: 40 },
  { ticker: 'ABC', second: 20, shares: 20 },
  { ticker: 'NEW', second: 7, shares: 50 },
]);
const quotes = session.createDataset<Quote>([
  { ticker: 'ABC', second: 20, price: 10.5 },
  { ticker: 'ABC', second: 10, price: 10 },
  { ticker: 'ABC', second: 30, price: 11 },
  { ticker: 'XYZ', second: 11, price: 52 },
  { ticker: 'OLD', second: 1, price: 3 },
]);

const joined = trades
  .groupBySorted($('ticker'))($('second'))
  .cogroupSorted([quotes.groupBySorted($('ticker'))($('second'))], priced);

await joined.orderBy('ticker', 'second').show();
