// All that the binding assumes about PETSc and MPI. The tests compile it against the libraries' own headers.

/**
 * Each function's parameters, in C. All return an error code. A handle is passed as a word, which suits both Open
 * MPI's pointers and MPICH's integers.
 */
export const FUNCTIONS = {
  MPI_Abort: "MPI_Comm, int",
  MPI_Allgatherv: "const void *, int, MPI_Datatype, void *, const int *, const int *, MPI_Datatype, MPI_Comm",
  MPI_Comm_dup: "MPI_Comm, MPI_Comm *",
  MPI_Comm_rank: "MPI_Comm, int *",
  MPI_Comm_size: "MPI_Comm, int *",
  MPI_Iallgather: "const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm, MPI_Request *",
  MPI_Irecv: "void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *",
  MPI_Isend: "const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *",
  MPI_Test: "MPI_Request *, int *, MPI_Status *",
  MPI_Wait: "MPI_Request *, MPI_Status *",

  PetscDataTypeFromString: "const char *, PetscDataType *, PetscBool *",
  PetscDataTypeGetSize: "PetscDataType, size_t *",
  PetscDataTypeToMPIDataType: "PetscDataType, MPI_Datatype *",
  PetscFinalize: "",
  PetscGetVersionNumber: "PetscInt *, PetscInt *, PetscInt *, PetscInt *",
  PetscHasExternalPackage: "const char *, PetscBool *",
  PetscInitializeNoArguments: "",
  PetscOptionsClearValue: "PetscOptions, const char *",
  PetscOptionsGetString: "PetscOptions, const char *, const char *, char *, size_t, PetscBool *",
  PetscOptionsLeftGet: "PetscOptions, PetscInt *, char ***, char ***",
  PetscOptionsLeftRestore: "PetscOptions, PetscInt *, char ***, char ***",
  PetscOptionsSetValue: "PetscOptions, const char *, const char *",
  PetscPushErrorHandler: "OnError, void *",

  ISCreateStride: "MPI_Comm, PetscInt, PetscInt, PetscInt, IS *",
  ISDestroy: "IS *",
  VecCreateMPI: "MPI_Comm, PetscInt, PetscInt, Vec *",
  VecDestroy: "Vec *",
  VecGetArray: "Vec, PetscScalar **",
  VecGetArrayRead: "Vec, const PetscScalar **",
  VecGetOwnershipRange: "Vec, PetscInt *, PetscInt *",
  VecRestoreArray: "Vec, PetscScalar **",
  VecRestoreArrayRead: "Vec, const PetscScalar **",
  MatCreate: "MPI_Comm, Mat *",
  MatCreateShell: "MPI_Comm, PetscInt, PetscInt, PetscInt, PetscInt, void *, Mat *",
  MatDestroy: "Mat *",
  MatMPIAIJSetPreallocationCSR: "Mat, const PetscInt *, const PetscInt *, const PetscScalar *",
  MatSeqAIJSetPreallocationCSR: "Mat, const PetscInt *, const PetscInt *, const PetscScalar *",
  MatSetBlockSize: "Mat, PetscInt",
  MatSetOption: "Mat, MatOption, PetscBool",
  MatSetSizes: "Mat, PetscInt, PetscInt, PetscInt, PetscInt",
  MatSetType: "Mat, const char *",
  MatShellSetOperation: "Mat, MatOperation, AnyFunction",
  KSPCreate: "MPI_Comm, KSP *",
  KSPDestroy: "KSP *",
  KSPGetConvergedReason: "KSP, KSPConvergedReason *",
  KSPGetConvergedReasonString: "KSP, const char **",
  KSPGetIterationNumber: "KSP, PetscInt *",
  KSPGetPC: "KSP, PC *",
  KSPGetTolerances: "KSP, PetscReal *, PetscReal *, PetscReal *, PetscInt *",
  KSPGetType: "KSP, const char **",
  KSPSetFromOptions: "KSP",
  KSPSetOperators: "KSP, Mat, Mat",
  KSPSetOptionsPrefix: "KSP, const char *",
  KSPSetTolerances: "KSP, PetscReal, PetscReal, PetscReal, PetscInt",
  KSPSetUp: "KSP",
  KSPSolve: "KSP, Vec, Vec",
  PCFactorGetMatSolverType: "PC, const char **",
  PCFieldSplitSetIS: "PC, const char *, IS",
  PCGetType: "PC, const char **",
  PCShellSetApply: "PC, OnApply",
} as const;

/** The parameters of the functions that PETSc calls back. They too return an error code. */
export const CALLBACKS = {
  OnError: "MPI_Comm, int, const char *, const char *, PetscErrorCode, PetscErrorType, const char *, void *",
  /** A shell matrix's product has the same form, with a Mat first. */
  OnApply: "PC, Vec, Vec",
} as const;

/** Types that are passed as an `int`. */
export const ENUMERATIONS: readonly string[] = [
  "KSPConvergedReason",
  "MatOperation",
  "MatOption",
  "PetscDataType",
  "PetscErrorCode",
  "PetscErrorType",
];

export const CONSTANTS = {
  KSP_DIVERGED_ITS: -3,
  MAT_SYMMETRIC: 1,
  MATOP_MULT: 3,
  PETSC_CHAR: 6,
  PETSC_DETERMINE: -1,
  PETSC_DOUBLE: 1,
  PETSC_ERR_MEM: 55,
  PETSC_ERR_USER: 83,
  PETSC_ERROR_INITIAL: 0,
  PETSC_INT: 16,
} as const;

/** Room for an MPI_Status of any implementation. */
export const STATUS_BYTES = 64;
