Object.defineProperty(exports, '__esModule', { value: true });
exports.named = () => 'real';
exports.default = () => 'real default';
