// Text reaches the page only through these, as text nodes. The page's policy forbids setting HTML at all.
export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** Leaves unchanged text alone, so that it can be selected and is not read aloud again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

const shown = new WeakMap<Element, string>();

/** Builds the children anew only when `data` has changed. */
export function fill<Data>(element: Element, data: Data, build: (data: Data) => Node[]): void {
  const key = JSON.stringify(data);
  if (shown.get(element) !== key) element.replaceChildren(...build(data));
  shown.set(element, key);
}

export interface Choice<Value> {
  value: Value;
  label: string;
  pressed?: boolean;
  disabled?: boolean;
}

/** A row of buttons. They stay the same elements while their labels do, and so keep the focus. */
export function offer<Value>(row: Element, choices: Choice<Value>[], onPick: (choice: Choice<Value>) => void): void {
  const labels = choices.map(({ label }) => label);
  fill(row, labels, () => labels.map((label) => make('button', '', label)));
  row.querySelectorAll('button').forEach((button, index) => {
    const { pressed, disabled = false } = choices[index];
    if (pressed !== undefined) button.setAttribute('aria-pressed', String(pressed));
    button.disabled = disabled;
    button.onclick = () => onPick(choices[index]);
  });
}

/** Shows `backticked` words as code. */
export function prose(text: string): (Node | string)[] {
  return text.split('`').map((part, index) => (index % 2 ? make('code', '', part) : part));
}

/** Never `-0`. */
export function fixed(value: number, decimals = 0): string {
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace('-', '−');
}

let palette = new Map<string, string>();
const darkScheme = matchMedia('(prefers-color-scheme: dark)');
darkScheme.addEventListener('change', () => (palette = new Map()));

/** A colour of the style sheet, for a canvas. */
export function colour(name: string): string {
  if (!palette.has(name)) palette.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
  return palette.get(name) as string;
}

const TRACE_COLOURS = 6;

export function traceColour(index: number): string {
  return `trace-${index % TRACE_COLOURS}`;
}

/** Gives a function that asks for `draw` at the next frame. It is also drawn when resized or recoloured. */
export function painter(element: Element, draw: () => void): () => void {
  let pending = false;
  const request = (): void => {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      draw();
    });
  };
  new ResizeObserver(request).observe(element);
  darkScheme.addEventListener('change', request);
  return request;
}
