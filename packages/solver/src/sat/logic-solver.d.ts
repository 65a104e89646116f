// The part of logic-solver's interface that we use. The package has no types of its own.
declare module "logic-solver" {
  namespace Logic {
    type Formula = number | { readonly type: string };

    interface Solution {
      evaluate(term: number): boolean;
      ignoreUnknownVariables(): void;
    }

    class Solver {
      getVarNum(name: string): number;
      require(formula: Formula): void;
      solve(): Solution | null;
      solveAssuming(formula: Formula): Solution | null;
      minimizeWeightedSum(
        solution: Solution,
        terms: readonly number[],
        weights: readonly number[],
        options: { progress(): void },
      ): Solution;
    }

    function or(terms: readonly number[]): Formula;
    function and(terms: readonly number[]): Formula;
    function disablingAssertions<T>(run: () => T): T;
  }
  export = Logic;
}
