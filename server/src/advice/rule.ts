export type RuleName = "low-line-utilization" | "set-conflict";

export type Severity = "warning" | "hint";
