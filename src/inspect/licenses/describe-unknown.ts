// Says why a licence file is unknown, so that a person can decide without reading all of it.
import { join } from "node:path";
import { listIfReadable } from "../../base/files.js";
import { judgeLicenseFiles } from "../../license/identify.js";
import { UNKNOWN_LICENSE } from "../../license/license-files.js";
import { someFiles } from "../../license/notice-files.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { LicensedModule } from "./licensed-modules.js";

const MOST_SENTENCES = 6;
const LONGEST_SENTENCE = 240;

/** Lines that name the known texts in each unknown file, and quote what else it says. */
export async function describeUnknown(workspace: Workspace, { record, folder }: LicensedModule): Promise<string[]> {
  const read = (path: string) => workspace.read(`${folder}/${path}`) ?? Buffer.alloc(0);
  const readings = await judgeLicenseFiles(someFiles(filesBelow(join(workspace.root, folder)), read), record.name);
  const unknown = record.licenses.filter(({ license }) => license === UNKNOWN_LICENSE);
  return unknown.flatMap(({ path }) => {
    const reading = readings.find((each) => each.path === path);
    if (reading === undefined) return [];
    const { license, texts, unexplained } = reading;
    if (license !== undefined && license !== UNKNOWN_LICENSE)
      return [`${path} is now read as ${license}: run \`vendeps sync\`.`];
    const holds = `${path} holds ${texts.length > 0 ? `the text of ${texts.join(" and ")}` : "no known text"}`;
    const more = unexplained.length - MOST_SENTENCES;
    return [
      unexplained.length > 0 ? `${holds}, and says:` : `${holds}.`,
      ...unexplained.slice(0, MOST_SENTENCES).map((sentence) => `  > ${shortened(sentence)}`),
      ...(more > 0 ? [`  and ${more} more ${more > 1 ? "sentences" : "sentence"}`] : []),
    ];
  });
}

function filesBelow(folder: string): string[] {
  return listIfReadable(folder).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(join(folder, entry.name)).map((path) => `${entry.name}/${path}`) : entry.name,
  );
}

function shortened(sentence: string): string {
  const characters = [...sentence.slice(0, 2 * LONGEST_SENTENCE + 1)];
  return characters.length > LONGEST_SENTENCE ? `${characters.slice(0, LONGEST_SENTENCE).join("")}...` : sentence;
}
