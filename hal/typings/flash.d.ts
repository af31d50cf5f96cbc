declare module "embedded:storage/flash" {
  const partitions: import("../moddable/partition.js").Partitions;
  export default partitions;
}
