package culprits

// TakenAs stands in the warning about a script's word, before the meaning that it was given.
const TakenAs = " needs a patched ns-2, and patches differ in what it does. It is taken as "
