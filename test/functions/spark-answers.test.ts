/** Answers that Spark gave. test/spark/oracle.test.ts asks it anew. */
import { test } from 'vitest';
import * as F from '../../dist/src/functions.js';
import { expectValues } from '../support/scalar-oracle.js';

const asText = (sql: string) => F.expr(sql).cast('string');

test.each([
  ["try_cast('\u00a05' AS int)", null],
  ["try_cast('\u0001 5\t' AS int)", '5'],
  ["cast('2.5f' AS double)", '2.5'],
  ["cast('2024-2' AS date)", '2024-02-01'],
  ["cast('2024-03-05 noon' AS date)", '2024-03-05'],
  ["cast('2024-03-05 7' AS timestamp)", '2024-03-05 07:00:00'],
  ["cast('2024-03-05 12:0:0 Europe/Paris' AS timestamp)", '2024-03-05 11:00:00'],
  ["try_cast('2024-03-05T' AS timestamp)", null],
  ['nanvl(double(1), 1 % double(0))', '1'],
  ['cast(float(0.1) AS decimal(12,11))', '0.10000000149'],
  ['cast(float(0.01) AS timestamp)', '1970-01-01 00:00:00.009999'],
  ["cast(cast('0.0000019' AS decimal(8,7)) AS timestamp)", '1970-01-01 00:00:00.000001'],
  ["timestampdiff(MONTH, TIMESTAMP '2024-05-31 19:00:00', TIMESTAMP '2024-07-01 08:00:00')", '0'],
])('%s is %j', (sql, expected) => expectValues([asText(sql), expected]));
