// Windows paths, through `path.win32`.
const { posix, win32 } = require('node:path');
const { sourceAt } = require('./support/source');

const { findManualMock, idOfPath, isFileId, pathOfId, virtualId } = sourceAt('protocol/src/index.ts')();
const { createFileFilter } = sourceAt('babel-plugin/src/files/index.ts')();

const SPELLINGS = ['C:\\shop\\', 'c:\\shop\\', 'C:/shop/', 'c:/shop/', '\\\\?\\c:\\shop\\', '/c:/shop/'];
const spell = (root, file) => root + (root.endsWith('\\') ? win32.normalize(file) : file);

describe('an id', () => {
  test.each(SPELLINGS)('is the same for a file below %s', (root) => {
    expect(idOfPath(spell(root, 'src/App.js'), win32)).toBe('C:/shop/src/App.js');
  });

  test('keeps the server of a network share', () => {
    const ids = ['\\\\nas\\shop\\a.js', '\\\\?\\UNC\\nas\\shop\\a.js'].map((path) => idOfPath(path, win32));
    expect(ids).toEqual(['//nas/shop/a.js', '//nas/shop/a.js']);
    expect([isFileId(ids[0]), pathOfId(ids[0], win32, 'C:\\')]).toEqual([true, '\\\\nas\\shop\\a.js']);
  });

  test.each(['node:fs/promises', 'virtual:c:\\a', '\0plugin\\helper'])(
    'that is no path, such as %j, stays as it is',
    (id) => {
      expect([idOfPath(id, win32), pathOfId(id, win32, 'c:\\'), isFileId(id)]).toEqual([id, id, false]);
    },
  );

  test('keeps a backslash where that is part of a name', () => {
    expect([idOfPath('/shop/a\\b.js', posix), pathOfId('/shop/a.js', posix, '/')]).toEqual([
      '/shop/a\\b.js',
      '/shop/a.js',
    ]);
  });

  test('leads back to the path as Node spells its drive', () => {
    const paths = ['c:\\other.js', 'C:\\other.js', 'd:\\other.js'].map((near) =>
      pathOfId('C:/shop/a.js', win32, near),
    );
    expect(paths).toEqual(['c:\\shop\\a.js', 'C:\\shop\\a.js', 'C:\\shop\\a.js']);
  });

  test.each(['./b.js', '../lib/b.js', './x//y/../b.js', '../../../../b.js', './folder/'])(
    'of the virtual module %s is where Node would look',
    (path) => {
      for (const [style, importer] of [
        [win32, 'c:\\shop\\src\\a.js'],
        [posix, '/shop/src/a.js'],
      ]) {
        const expected = idOfPath(style.resolve(style.dirname(importer), path), style);
        expect(virtualId(path, idOfPath(importer, style))).toBe(`virtual:${expected}`);
      }
    },
  );
});

test('__mocks__ is found beside a file, and at the root for a package', () => {
  const files = ['C:/shop/package.json', 'C:/shop/src/__mocks__/db.ts', 'C:/shop/__mocks__/@pay/sdk.js'];
  const disk = { isFile: (id) => files.includes(id), workingFolder: () => 'D:/elsewhere' };
  const find = (id, specifier) => findManualMock(id, specifier, 'C:/shop/src/a.test.js', disk);
  expect(find('C:/shop/src/db.js', './db.js')).toBe(files[1]);
  expect(find('C:/shop/node_modules/@pay/sdk/index.js', '@pay/sdk')).toBe(files[2]);
  expect(find('C:/shop/src/app.js', './app.js')).toBeUndefined();
});

describe('include and exclude', () => {
  const FILES = ['src/a.js', 'src/generated/b.js', 'src/generated-not/c.js', 'node_modules/kit/d.js'];
  const [app, generated, similar, installed] = FILES;

  test.each([
    [{}, [app, generated, similar]],
    [{ exclude: 'src/generated' }, [app, similar]],
    [{ exclude: '.\\src\\generated' }, [app, similar]],
    [{ exclude: 'c:\\shop\\src\\generated' }, [app, similar]],
    [{ exclude: 'src/a.js' }, [generated, similar]],
    [{ exclude: 'src/generated/**' }, [app, similar]],
    [{ exclude: 'c:\\shop\\src\\generated\\*.js' }, [app, similar]],
    [{ exclude: /src\/generated\// }, [app, similar]],
    [{ include: './src/generated' }, [generated]],
    [{ include: 'kit' }, FILES],
    [{ include: ['node_modules/kit/**', 'src/*.js'] }, [app, installed]],
  ])('%p picks the same files however the root and the files are spelt', (options, expected) => {
    for (const root of SPELLINGS.slice(0, 4)) {
      const skipReason = createFileFilter(options, root, win32);
      for (const spelling of SPELLINGS)
        expect(FILES.filter((file) => !skipReason(spell(spelling, file)))).toEqual(expected);
    }
  });
});
