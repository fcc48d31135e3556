const SEPARATOR = '-';
var calls = 0;

function clean(text) {
  calls += 1;
  return text.trim();
}

function slug(text) {
  return clean(text).replaceAll(' ', SEPARATOR);
}

module.exports = { slug, count: () => calls };
