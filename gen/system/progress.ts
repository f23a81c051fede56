/** Hears how long work is going. `done` and `total` are given for steps that can be counted. */
export type Progress = (step: string, done?: number, total?: number) => void;
