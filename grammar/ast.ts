/**
 * SQL as it was written. Tokens stand in it whole, so that later errors can point at them, and
 * what repeats is a list, so that a long query is not a deep one.
 */
import type { IToken } from 'chevrotain';

export type Expression =
  | { kind: 'constant'; tokens: IToken[] }
  /** `DATE '2024-01-31'` */
  | { kind: 'typed'; type: IToken; text: IToken }
  | Parameter
  | { kind: 'name'; parts: IToken[] }
  | { kind: 'star'; token: IToken; path: IToken[]; except: IToken[][] }
  | { kind: 'prefix'; operator: IToken; operand: Expression }
  | { kind: 'chain'; first: Expression; steps: Step[] }
  /** One item is only in parentheses. */
  | { kind: 'row'; items: Item[] }
  | { kind: 'case'; operand?: Expression; branches: Expression[][]; otherwise?: Expression }
  | { kind: 'cast'; verb: IToken; operand: Expression; type: IToken[] }
  | { kind: 'interval'; token: IToken; text?: IToken; parts: IntervalPart[] }
  | { kind: 'subquery'; query: Query; exists: boolean }
  | Call;

export type Parameter = { kind: 'parameter'; mark: IToken; name?: IToken };

/** What is done to the value so far, from left to right. */
export type Step =
  | { kind: 'operator'; operator: IToken; operand: Expression }
  | { kind: 'member'; name: IToken }
  | { kind: 'index'; index: Expression }
  | { kind: 'cast'; type: IToken[] }
  | ({ negated: boolean } & Test);

export type Test =
  | { kind: 'is'; value: IToken }
  | { kind: 'distinct'; operand: Expression }
  | { kind: 'between'; low: Expression; high: Expression }
  | { kind: 'in'; candidates: Expression }
  | { kind: 'like'; verb: IToken; quantifier?: IToken; pattern: Expression; escape?: IToken };

/** `3 DAYS`, or `'1 12' DAY TO HOUR`. */
export type IntervalPart = { amount: Expression; unit: IToken; to?: IToken };

export type Call = {
  kind: 'call';
  name: IToken;
  args: Item[];
  distinct?: boolean;
  /** LEADING, TRAILING or BOTH, in TRIM. */
  side?: IToken;
  /** IGNORE or RESPECT. */
  nulls?: IToken;
  filter?: Expression;
  over?: Window;
};

export type Window = {
  base?: IToken;
  partitionBy?: Expression[];
  order?: SortItem[];
  frame?: { unit: IToken; start: Bound; end?: Bound };
};

/** `direction` is PRECEDING, FOLLOWING or the ROW of CURRENT ROW. No `offset` is unbounded. */
export type Bound = { offset?: Expression; direction: IToken };

/** Several `names` were in parentheses. */
export type Item = { value: Expression; names?: IToken[] };
export type SortItem = { value: Expression; direction?: IToken; nulls?: IToken };

export type Query = {
  ctes: Definition[];
  first: Body;
  rest: { operator: IToken; all: boolean; body: Body }[];
  arrangement: Arrangement;
  windows?: NamedWindow[];
};

export type Definition = { name: IToken; columns?: IToken[]; query: Query };
export type NamedWindow = { name: IToken; window: Window };

export type Arrangement = {
  orderBy?: SortItem[];
  clusterBy?: Expression[];
  distributeBy?: Expression[];
  sortBy?: SortItem[];
  limit?: Expression;
  offset?: Expression;
  /** The first token of these clauses. */
  token: IToken;
};

export type Body = Select | { kind: 'table'; table: Table };

export type Select = {
  kind: 'select';
  distinct: boolean;
  items: Item[];
  from?: Relation;
  where?: Expression;
  groupBy?: Expression[];
  having?: Expression;
  windows: NamedWindow[];
  qualify?: Expression;
};

export type Relation = { first: Table; joins: Join[] };

export type Join = {
  /** The words from NATURAL to JOIN, or a comma. */
  words: IToken[];
  table: Table;
  on?: Expression;
  using?: IToken[];
};

export type Table = { source: TableSource; alias?: Alias };
export type Alias = { name: IToken; columns?: IToken[] };

export type TableSource =
  | { kind: 'named'; parts: IToken[] }
  | Parameter
  | { kind: 'query'; query: Query }
  | { kind: 'relation'; relation: Relation }
  | { kind: 'values'; token: IToken; rows: Expression[] }
  | { kind: 'function'; name: IToken; args: Item[] }
  | GroupCall;

export type GroupCall = { kind: 'groups'; name: IToken; input: Table } & Pick<
  Window,
  'partitionBy' | 'order'
>;

export type Statement = { token: IToken } & (
  | { kind: 'query'; query: Query; explain: boolean }
  | ({ kind: 'createView'; replace: boolean } & Definition)
  | { kind: 'dropView'; name: IToken; ifExists: boolean }
);
