// node bundle.mjs FOLDER: writes the page there, with the licences of the libraries in it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const outdir = process.argv[2];
const { metafile } = await build({
  entryPoints: ["main.ts", "feeder.ts", "speaker.ts", "studio.css"].map((name) => `page/${name}`),
  outdir,
  bundle: true,
  minify: true,
  metafile: true,
  target: "es2022",
  logLevel: "warning",
});
copyFileSync("page/index.html", `${outdir}/index.html`);

/** @type {(path: string) => string | string[]} */
const folderOf = (path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [];
const libraries = [...new Set(Object.keys(metafile.inputs).flatMap(folderOf))].sort();
/** @type {(folder: string) => string} */
const licenceOf = (folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
};
writeFileSync(`${outdir}/licences.txt`, libraries.map(licenceOf).join("\n\n"));
