// The entry point of the page's script. This folder alone runs in a browser.
import type { TreePage } from "../data";
import { showFile } from "./file";
import { showPanel } from "./panel";

const page: TreePage | null = JSON.parse(document.getElementById("data")!.textContent);
if (page) showFile(page);
else showPanel();
