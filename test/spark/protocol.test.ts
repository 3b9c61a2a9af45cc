import protobuf from 'protobufjs';
import { expect, test } from 'vitest';
import { ROOT } from '../../dist/exec/spark/connect/protocol.js';
import { python } from './support/sessions.js';

const nameOf = (item) => item.fullName.slice(1);

function factsOf(item): [string, string][] {
  if (item instanceof protobuf.Enum)
    return Object.entries(item.values).map(([name, id]) => [`${nameOf(item)}.${name}`, `${id}`]);
  const methods = (item.methodsArray ?? []).map((method) => [
    nameOf(method),
    `${nameOf(method.resolvedRequestType)} -> ${nameOf(method.resolvedResponseType)}`,
  ]);
  const fields = (item.fieldsArray ?? []).map((field) => {
    const type = field.resolvedType ? nameOf(field.resolvedType) : field.type;
    return [
      nameOf(field),
      `${field.map ? 'map' : type}${field.repeated ? '[]' : ''} = ${field.id}`,
    ];
  });
  return [...methods, ...fields, ...item.nestedArray.flatMap(factsOf)];
}

test("every name, number and type in our schema is the protocol's", async () => {
  const theirs = await python('descriptors.py');
  const ours = factsOf(ROOT.resolveAll());
  expect(ours.length).toBeGreaterThan(150);
  expect(Object.fromEntries(ours)).toEqual(
    Object.fromEntries(ours.map(([name]) => [name, theirs[name]])),
  );
});
