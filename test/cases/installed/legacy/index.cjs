exports.shout = () => 'real';
exports.whisper = () => 'quiet';
