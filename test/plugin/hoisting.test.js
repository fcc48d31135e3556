const { readFixtures, testFixtures } = require('./support');

// Most fixtures ask what app.js got from dep.js as it loaded.
const SHARED = {
  'dep.js': "export const get = () => 'real';\nthrow new Error('the real module ran');",
  'app.js': "import { get } from './dep.js';\nlog.push('app');\nexport const atLoad = get();",
};

testFixtures(readFixtures('hoisting').map((each) => ({ ...each, files: { ...SHARED, ...each.files } })));
