/** Draws on a canvas, which jsdom cannot do. */
export default function Chart({ values }: { values: number[] }) {
  function draw(canvas: HTMLCanvasElement | null) {
    const context = canvas?.getContext('2d');
    context?.reset();
    values.forEach((value, day) => context?.fillRect(day * 20, 150, 16, -value));
  }
  return <canvas ref={draw} />;
}
