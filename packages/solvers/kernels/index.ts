// AssemblyScript. A kernel that threads may share takes (chunk, chunks) first, and writes only to its chunk's part.
// Kernels hold no static data and allocate nothing: every instance shares one memory, which the host lays out.
export { setThread } from "./common";
