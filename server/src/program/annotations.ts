/** How the values of an index array follow each other. */
export type Behaviour =
  | { readonly kind: "random" | "sequential" }
  /** Random inside a window that slides evenly over the indexed array. */
  | { readonly kind: "within"; readonly width: number }
  | { readonly kind: "step"; readonly by: number };
