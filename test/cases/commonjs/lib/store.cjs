exports.get = (key) => `real ${key}`;
