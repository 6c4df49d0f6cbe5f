// The command's build makes this a bundle of its own, which other runs never load.
export { startPetsc } from "@dualpore/petsc";
