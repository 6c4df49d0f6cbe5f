/// <reference types="vite/client" />

declare module "virtual:worker-url" {
  const url: string;
  export default url;
}
