import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folderOf } from "../cli/fixtures";

/** A column of 4,000 lines outgrows the first level of any host. */
const FILES = {
  "a.c": `double a[4000][1000];
void clear(void) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 4000; i++)
      a[i][j] = 0;
}
`,
  "b.f90": `subroutine wipe(b)
  real(8) :: b(1000, 4000)
  do i = 1, 1000
    do j = 1, 4000
      b(i, j) = 0
    end do
  end do
end subroutine
`,
};

/** Reads the warning and the hover of each file. After an error, a headless Neovim would wait for ever. */
const USER = `
local function visit(name)
  vim.cmd("edit " .. name)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostic in " .. name)
  local warning = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  vim.lsp.buf.hover()
  assert(vim.wait(60000, function() return #vim.api.nvim_list_wins() > 1 end), "no hover in " .. name)
  local float = vim.api.nvim_list_wins()[2]
  local hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, false), " ")
  vim.api.nvim_win_close(float, true)
  return { line = warning.lnum + 1, column = warning.col + 1, code = warning.code, hover = hover }
end
local _, seen = pcall(function() return { visit("a.c"), visit("b.f90") } end)
io.write(vim.json.encode(seen))
vim.cmd("qa!")
`;

test("Neovim shows warnings and hovers with the set-up of the docs", () => {
  const [, setup] = /```lua\n(.*?)```/s.exec(readFileSync("docs/other-editors.md", "utf8"));
  const folder = folderOf({
    ...FILES,
    "init.lua": setup,
    "user.lua": USER,
    "bin/stridewise": `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`,
  });
  chmodSync(join(folder, "bin/stridewise"), 0o755);
  const homes = ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [
    `XDG_${kind}_HOME`,
    join(folder, ".home"),
  ]);
  const PATH = join(folder, "bin") + delimiter + process.env.PATH;
  const output = execFileSync("nvim", ["--headless", "-n", "-u", "init.lua", "-c", "luafile user.lua"], {
    cwd: folder,
    env: { ...process.env, ...Object.fromEntries(homes), PATH },
    encoding: "utf8",
    timeout: 240_000,
  });
  const hover = expect.stringMatching(/4,000,000 accesses.*8,000 B/);
  const seen = { line: 5, column: 7, code: "low-line-utilization", hover };
  expect(JSON.parse(output)).toEqual([seen, seen]);
});
