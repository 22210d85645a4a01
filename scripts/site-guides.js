// A TypeDoc plugin that titles, groups and indexes the guides, with no front matter for GitHub to show.
import { readFileSync } from "node:fs";
import { Application, Comment, Converter, IndexEvent } from "typedoc";

/** The README's tables of pages are the one list of the guides: their groups, and their order. */
function guidesIn(readme) {
  const [, section] = /^## Documentation\n([^]*?)^## /m.exec(readme);
  return section
    .split(/^### /m)
    .slice(1)
    .flatMap((part) =>
      [...part.matchAll(/^\| \[.*?\]\((.*?)\)/gm)].map(([, path]) => ({
        path,
        group: part.split("\n")[0],
      })),
    );
}

/** As much as TypeDoc gives to a name, so that a guide on a topic comes before a mention of it. */
const HEADING_WEIGHT = 10;
/** The search favours short texts, which would bury the guides under the members of `OptionObject`. */
const GUIDE_BOOST = 8;

const read = (path) => readFileSync(path, "utf8");

export function load(app) {
  const guides = guidesIn(read("README.md"));

  app.on(Application.EVENT_BOOTSTRAP_END, () => {
    const groups = new Set(guides.map(({ group }) => group));
    app.options.setValue(
      "projectDocuments",
      guides.map(({ path }) => path),
    );
    app.options.setValue("groupOrder", [...groups, "Functions", "Classes", "*"]);
    app.options.setValue(
      "searchGroupBoosts",
      Object.fromEntries([...groups].map((group) => [group, GUIDE_BOOST])),
    );
  });

  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, document) => {
    const { path, group } = guides.find(({ path }) => path === `${document.name}.md`);
    document.name = /^# (.*)/m.exec(read(path))[1];
    document.frontmatter.group = group;
  });

  app.renderer.on(
    IndexEvent.PREPARE_INDEX,
    ({ searchResults, searchFields, searchFieldWeights }) => {
      searchFieldWeights.headings = HEADING_WEIGHT;
      searchResults.forEach((result, k) => {
        const text = result.isDocument() ? Comment.combineDisplayParts(result.content) : "";
        searchFields[k].headings = text.match(/(?<=^#+ ).*/gm)?.join(" ") ?? "";
      });
    },
  );
}
