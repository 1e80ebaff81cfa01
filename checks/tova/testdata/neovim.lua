-- Drives `tova lsp` through Neovim's own client, and prints what the editor ends up with.
local patience = 120000
local id = vim.lsp.start_client({ cmd = { vim.env.TOVA, "lsp" }, root_dir = vim.fn.getcwd(), flags = { debounce_text_changes = 0 } })
vim.lsp.buf_attach_client(0, id)
assert(vim.wait(patience, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics came")

local function say(line) io.stdout:write(line, "\n") end

local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  return vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, patience)[id].result
end

local problem = vim.diagnostic.get(0)[1]
say((problem.code or problem.user_data.lsp.code) .. " on line " .. problem.lnum + 1)
say("completes " .. ask("completion", { position = { line = 1, character = 16 } })[1].label)
vim.lsp.util.apply_workspace_edit(ask("rename", { position = { line = 0, character = 1 }, newName = "amount" }), "utf-16")
vim.lsp.util.apply_text_edits(ask("formatting", { options = { tabSize = 2, insertSpaces = true } }), vim.api.nvim_get_current_buf(), "utf-16")
say(table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n"))
vim.cmd("qall!")
