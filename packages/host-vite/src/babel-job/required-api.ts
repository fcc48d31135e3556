// Vitest runs a `.js` file that is written as CommonJS as an ES module with a `require`. That `require` is Node's, and
// would give an API that does not know its caller. So the file imports the API instead.
import type { NodePath, PluginObj } from '@babel/core';
import { identifier, importNamespace, staticString } from '@liveseam/babel-plugin/nodes';

export const importRequiredApi: PluginObj = {
  visitor: {},
  pre({ code, path: program }) {
    if (!/\brequire\s*\(\s*['"`]liveseam['"`]/.test(code)) return;
    const calls: NodePath[] = [];
    program.traverse({
      CallExpression(path) {
        const isRequire =
          path.get('callee').isIdentifier({ name: 'require' }) && !path.scope.hasBinding('require');
        if (isRequire && staticString(path.node.arguments[0]) === 'liveseam') calls.push(path);
      },
    });
    if (calls.length === 0) return;
    const name = program.scope.generateUid('liveseam');
    program.unshiftContainer('body', importNamespace(identifier(name), 'liveseam'));
    for (const call of calls) call.replaceWith(identifier(name));
    program.scope.crawl();
  },
};
