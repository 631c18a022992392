/** Remembers results by their text, dropping the oldest once the texts pass `capacity` characters. */
export class TextMemo<Value> {
  private readonly values = new Map<string, Value>();
  private characters = 0;

  constructor(private readonly capacity: number) {}

  get(text: string, compute: (text: string) => Value): Value {
    const known = this.values.get(text);
    if (known !== undefined) return known;
    const value = compute(text);
    if (this.characters + text.length > this.capacity) this.dropOlderHalf();
    this.values.set(text, value);
    this.characters += text.length;
    return value;
  }

  private dropOlderHalf(): void {
    for (const text of this.values.keys()) {
      if (this.characters <= this.capacity / 2) return;
      this.values.delete(text);
      this.characters -= text.length;
    }
  }
}
