/** Waiting that can be cut short. Racing against one long-lived promise would leak a reaction each time. */
export class Waiter {
  readonly #sleepers = new Set<() => void>()

  /** Resolves true when `promise` settles, or false after `limitMs` or a `wake`. */
  wait(promise?: Promise<unknown>, limitMs?: number): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (settled: boolean): void => {
        clearTimeout(timer)
        this.#sleepers.delete(giveUp)
        resolve(settled)
      }
      const giveUp = (): void => finish(false)
      // Timers run before input is polled, so after long work the promise gets one more turn.
      const timer = limitMs === undefined ? undefined : setTimeout(() => setImmediate(giveUp), limitMs)
      this.#sleepers.add(giveUp)
      promise?.then(
        () => finish(true),
        () => finish(true),
      )
    })
  }

  wake(): void {
    for (const giveUp of this.#sleepers) giveUp()
  }
}
