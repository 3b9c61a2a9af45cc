import type { z } from 'zod';
import { describeValue } from '../../exec/values/describe.js';
import { UsageError } from './failure.js';

/** Checks a flag by the API's own rule, but complains in the flag's name. */
export function checkedFlag<T>(
  flag: string,
  text: string | undefined,
  rule: z.ZodType<T>,
): T | undefined {
  if (text === undefined) return undefined;
  const result = rule.safeParse(text);
  if (result.success) return result.data;
  throw new UsageError(
    `Invalid ${flag} ${describeValue(text)}. ${result.error.issues[0].message}.`,
  );
}
