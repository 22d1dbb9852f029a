// The build puts the user's program in this module's place, with its top level as the function's body.
export declare function runProgram(): Promise<void>;
