// The oracles. Each gives findings: `{ way, sample, what, steps, got, wanted }`.
const { codeOf } = require('./generate');

const LIKE_THE_REAL_VALUE = [
  'real',
  'spyOnExport',
  'spyOnMembers',
  'spies',
  'deepSpies',
  'partial',
  'partialCopy',
  'replace',
];
const RESTORED = ['spyOnExport', 'spyOnMembers', 'replace'];

const overSamples = (ways, samples, compare) =>
  ways.flatMap((way) =>
    samples.flatMap((sample, index) => compare(way, sample, index).map((each) => ({ way, sample, ...each }))),
  );

const atStep = ({ steps }, step, got, wanted) => ({
  what: steps[step].operation,
  steps: steps.slice(0, step + 1),
  got: got[step],
  wanted: wanted[step],
});

/** `real` is from a run without Liveseam. Only a sample's first difference counts, since it may cause the others. */
const unlikeTheRealValue = (samples, ours, real) =>
  overSamples(LIKE_THE_REAL_VALUE, samples, (way, sample, index) => {
    const [got, wanted] = [ours[way][index].outcomes, real[index].outcomes];
    const step = got.findIndex((outcome, at) => outcome !== wanted[at]);
    return step < 0 ? [] : [atStep(sample, step, got, wanted)];
  });

const notRestored = (samples, ours) =>
  overSamples(RESTORED, samples, (way, sample, index) => {
    const parts = ours[way][index].notRestored;
    return parts.length === 0
      ? []
      : [{ what: 'restoring', got: `another ${parts.join(', ')}`, wanted: 'the same' }];
  });

/** What the docs promise of an automock, whatever the other tools do. */
const notMocked = (samples, ours) =>
  overSamples(['automock'], samples, (way, sample, index) =>
    sample.members
      .filter((_, at) => !ours[way][index].isMocked[at])
      .map((member) => ({ what: `member ${member.join(' ')}`, got: 'no mock function', wanted: 'one' })),
  );

const placesWhereOnlyWeDiffer = (ours, jest, vitest) =>
  [...ours.keys()].filter((at) => jest[at] === vitest[at] && ours[at] !== jest[at]);

/** For spies this asks only which places are accepted. How they behave is the first oracle's question. */
const unlikeBothOthers = (samples, ...runs) => [
  ...overSamples(['automock'], samples, (way, sample, index) => {
    const [got, jest, vitest] = runs.map((run) => run[way][index].outcomes);
    return placesWhereOnlyWeDiffer(got, jest, vitest).map((step) => atStep(sample, step, got, jest));
  }),
  ...overSamples(['spyOnExport', 'spyOnMembers'], samples, (way, sample, index) => {
    const [got, jest, vitest] = runs.map((run) => run[way][index].isAccepted);
    const verdict = (isAccepted) => (isAccepted ? 'accepted' : 'refused');
    return placesWhereOnlyWeDiffer(got, jest, vitest).map((at) => ({
      what: `spyOn(${way === 'spyOnExport' ? 'the export' : sample.members[at].join(', ')})`,
      got: verdict(got[at]),
      wanted: verdict(jest[at]),
    }));
  }),
];

const sizeOf = ({ sample, steps = [] }) => sample.source.length + 40 * steps.length;

/** One text for each distinct finding, with the smallest sample that shows it. */
function summarise(findings) {
  const smallest = new Map();
  for (const finding of findings.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
    const title = `${finding.way}, ${finding.sample.kind}: ${finding.what}`;
    if (!smallest.has(title)) smallest.set(title, finding);
  }
  return [...smallest]
    .map(([title, { way, sample, steps, got, wanted }]) =>
      [
        `${title} gave ${got}, and should give ${wanted}`,
        sample.source,
        ...(way === 'spyOnMembers'
          ? [`// Spies: ${sample.members.map((each) => each.join(' ')).join('; ')}`]
          : []),
        ...(steps ? [`// Steps: ${steps.map(codeOf).join('; ')}`] : []),
      ].join('\n'),
    )
    .sort();
}

module.exports = { notMocked, notRestored, summarise, unlikeBothOthers, unlikeTheRealValue };
