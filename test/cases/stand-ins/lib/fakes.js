import './fake-socket.js';
