/** Why a row was closed: all that is needed to give it a basic variable afterwards. */
export type Reduction = Substitution | Forcing | Tie;

/** The row defines a variable whose bounds need no watching. */
export interface Substitution {
  readonly kind: "substitution";
  readonly row: number;
  readonly column: number;
}

/** The row left its variables no choice, and they were fixed. */
export interface Forcing {
  readonly kind: "forcing";
  readonly row: number;
  /** Their places within the row. */
  readonly places: readonly number[];
  /** −1 if the row is at the least that they can make it, and 1 if at the most. */
  readonly side: number;
}

/** A substitution whose one other variable has taken these bounds from `column`, where they are finite. */
export interface Tie extends Omit<Substitution, "kind"> {
  readonly kind: "tie";
  readonly other: number;
  readonly lower: number;
  readonly upper: number;
}
