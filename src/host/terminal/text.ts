/** Text from the board must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

export function describePose(xM: number, yM: number, headingRad: number): string {
  return `x ${xM.toFixed(3)} m, y ${yM.toFixed(3)} m, heading ${((headingRad * 180) / Math.PI).toFixed(1)}°`;
}

/** Rows of a label and its text, with the texts aligned. A row without text is left out. */
export function labelled(rows: [label: string, text: string | false | null | undefined][]): string[] {
  return rows.flatMap(([label, text]) => (text ? [printable(`${label.padEnd(9)} ${text}`)] : []));
}
