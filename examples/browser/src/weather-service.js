// Connects as it loads, so a test must keep it from running.
const socket = new WebSocket(`ws://${location.host}/forecasts`);
const opened = new Promise((resolve) => socket.addEventListener('open', resolve));

export async function fetchCelsius(city) {
  await opened;
  socket.send(city);
  return new Promise((resolve) => {
    socket.addEventListener('message', ({ data }) => resolve(Number(data)), { once: true });
  });
}
