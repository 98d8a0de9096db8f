import { readFile } from "node:fs/promises";
import { inflateRawSync } from "node:zlib";
import type { Locator } from "@playwright/test";

export async function download(link: Locator): Promise<Buffer> {
  const [file] = await Promise.all([link.page().waitForEvent("download"), link.click()]);
  return readFile(await file.path());
}

/** The text of one deflated member of a ZIP archive, such as a workbook's sheet. */
export function unzip(archive: Buffer, name: string): string {
  // A name's last mention is in the central directory, after 46 bytes that say where its member starts.
  const start = archive.readUInt32LE(archive.lastIndexOf(name) - 46 + 42);
  const headerLength = 30 + archive.readUInt16LE(start + 26) + archive.readUInt16LE(start + 28);
  return inflateRawSync(archive.subarray(start + headerLength)).toString();
}
