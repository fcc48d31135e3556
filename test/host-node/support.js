// Small programs that the tests of `liveseam/register` share.
const { REGISTER, expectSuccess } = require('../support');

/** A real module that must never run, a module that reads it as it loads, and a script that mocks and spies. */
const esmProgram = (extension = 'js', type = '') => ({
  [`db.${extension}`]: `export const query = ()${type} => 'real';\nthrow new Error('the real module ran');`,
  [`repo.${extension}`]: `
    import { query } from './db.${extension}';
    export const atLoad${type} = query();
    export const name = ()${type} => 'real';
    export const greet = ()${type} => name();`,
  [`main.${extension}`]: `
    import { mock, spyOn } from 'liveseam';
    import * as repo from './repo.${extension}';
    const answer${type} = 'mock';
    mock('./db.${extension}', () => ({ query: () => answer }));
    spyOn(repo, 'name').mockReturnValue('spy');
    console.log(repo.atLoad, repo.greet());`,
});

const COMMONJS_PROGRAM = {
  'db.cjs': "exports.query = () => 'real';\nthrow new Error('the real module ran');",
  'names.cjs': "exports.name = () => 'real';",
  'repo.cjs': `
    const { query } = require('./db.cjs');
    const { name } = require('./names.cjs');
    exports.atLoad = query();
    exports.greet = () => name();`,
  'main.cjs': `
    const { mock, spyOn } = require('liveseam');
    const repo = require('./repo.cjs');
    mock('./db.cjs', () => ({ query: () => 'mock' }));
    spyOn(require('./names.cjs'), 'name').mockReturnValue('spy');
    console.log(repo.atLoad, repo.greet());`,
};

/** What both programs print. */
const MOCKED_AND_SPIED = 'mock spy';

const inBothOrders = (flags) => [
  ['before', [...flags, ...REGISTER]],
  ['after', [...REGISTER, ...flags]],
];

/** What a successful process printed on stdout. */
const printed = async (project, args, options) =>
  expectSuccess(await project.node(args, options)).stdout.trim();

module.exports = { COMMONJS_PROGRAM, MOCKED_AND_SPIED, esmProgram, inBothOrders, printed };
