/** The entry that loads none of Node's modules, and so costs nothing at start. */
declare module 'yargs-parser/browser' {
  export { default } from 'yargs-parser'
}
