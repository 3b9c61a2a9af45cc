const TICK_MS = 4;
const MAX_STRIDE = 512;

/** Tells a loop over a user's function when to tick, and reads the clock rarely if that is fast. */
export class Metronome {
  private stride: number = 1;
  private left: number = 1;
  private last: number = performance.now();

  isDue(): boolean {
    return --this.left === 0 && this.check();
  }

  private check(): boolean {
    const now = performance.now();
    const isDue = now - this.last >= TICK_MS;
    this.left = this.stride = isDue
      ? Math.ceil(this.stride / 4)
      : Math.min(this.stride * 2, MAX_STRIDE);
    if (isDue) this.last = now;
    return isDue;
  }
}
