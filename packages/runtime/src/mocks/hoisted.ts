// Hoisted mocks: declared first, run when their step comes, and reported if nothing imported them.
import { quote, remember } from '@liveseam/protocol';
import { rootContext } from '../host/context';
import { host } from '../host/current';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { noteSetUpFile } from './graph';
import type { Mock } from './mock';
import { makeDue } from './produce';
import { produceAll } from './produce-all';
import { registerHoisted } from './registry';

interface Hoisted {
  mock: Mock;
  line: number;
  step: number;
}

const declared = new WeakMap<Importer, Hoisted[]>();

function reportUnused(importer: Importer, hoisted: Hoisted[]): void {
  const { system } = host();
  const mode = system.env('LIVESEAM_UNUSED_MOCKS') ?? importer.info.unusedMocks;
  const unused =
    mode === 'off' ? [] : hoisted.filter(({ mock }) => !mock.used && mock.recipe.kind !== 'real');
  const errors = unused.map(({ mock, line }) => {
    const problem = `${importer.file}:${line} mocks ${quote(mock.specifier)}, but nothing imported it.`;
    return failure('UNUSED_MOCK', `${problem} Check the path, or remove the mock.`, mock.site, mock.error);
  });
  const thrown = mode === 'error' ? errors.shift() : undefined;
  for (const error of errors) system.warn(error.message);
  if (thrown) throw thrown;
}

function startFile(importer: Importer): Hoisted[] {
  const hoisted: Hoisted[] = [];
  if (importer.info.test) host().runner.onFileEnd(() => reportUnused(importer, hoisted));
  else if (importer.context === rootContext) noteSetUpFile(importer.file);
  return hoisted;
}

/** Gives the function that takes the mock out again. */
export function declareHoisted(mock: Mock, line: number, step: number): () => void {
  remember(declared, mock.owner, () => startFile(mock.owner)).push({ mock, line, step });
  return registerHoisted(mock);
}

/** `require` can run these on demand, so that a real module loads when it would have without the mock. */
const canWaitForRequire = ({ recipe }: Mock): boolean =>
  recipe.kind !== 'factory' || (recipe.needsReal && !recipe.isAsync);

export function settle(importer: Importer, step: number): Promise<void> | undefined {
  const mocks = (declared.get(importer) ?? [])
    .filter((each) => each.step <= step && each.mock.status === 'waiting')
    .map((each) => each.mock);
  if (importer.kind === 'import') return produceAll(mocks, true);
  for (const mock of mocks) makeDue(mock);
  return produceAll(
    mocks.filter((mock) => !canWaitForRequire(mock)),
    false,
  );
}
