const OUTSIDE = -2;
const POPPED = -1;

/** The solver's undecided variables, those most involved in recent conflicts first. */
export class ActivityHeap {
  private readonly activity: number[] = [];
  /** Per variable: its place in the heap, POPPED, or OUTSIDE the current domain. */
  private readonly places: number[] = [];
  private readonly heap: number[] = [];
  private domain: readonly number[] = [];
  private increment = 1;

  addVariable(): void {
    this.activity.push(0);
    this.places.push(OUTSIDE);
  }

  /** Makes the heap hold these variables, and take no others. */
  restrictTo(domain: readonly number[]): void {
    for (const variable of this.domain) this.places[variable] = OUTSIDE;
    this.domain = domain;
    this.heap.length = 0;
    for (const variable of domain) this.raise(variable, this.heap.push(variable) - 1);
  }

  insert(variable: number): void {
    if (this.places[variable] === POPPED) this.raise(variable, this.heap.push(variable) - 1);
  }

  bump(variable: number): void {
    this.activity[variable] += this.increment;
    if (this.places[variable] >= 0) this.raise(variable, this.places[variable]);
  }

  decay(): void {
    if ((this.increment *= 1.05) < 1e100) return;
    this.activity.forEach((value, variable) => (this.activity[variable] = value / this.increment));
    this.increment = 1;
  }

  pop(): number | undefined {
    const { heap, activity } = this;
    const top = heap.at(0);
    const last = heap.pop();
    if (top === undefined || last === undefined) return undefined;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && activity[heap[child + 1]] > activity[heap[child]]) child++;
      if (activity[heap[child]] <= activity[last]) break;
      this.put(heap[child], place);
      place = child;
    }
    if (heap.length > 0) this.put(last, place);
    this.places[top] = POPPED;
    return top;
  }

  private raise(variable: number, from: number): void {
    let place = from;
    while (place > 0 && this.activity[this.heap[(place - 1) >> 1]] < this.activity[variable]) {
      this.put(this.heap[(place - 1) >> 1], place);
      place = (place - 1) >> 1;
    }
    this.put(variable, place);
  }

  private put(variable: number, place: number): void {
    this.heap[place] = variable;
    this.places[variable] = place;
  }
}
