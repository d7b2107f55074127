-- Uses Neovim as a person would, and prints what it showed as JSON. See test_neovim.py.
local function await(what, condition)
  local found
  assert(vim.wait(30000, function()
    found = condition()
    return found
  end, 5), "no " .. what)
  return found
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "x", false)
end

local function await_diagnostics(code, count)
  return await(code, function()
    local found = vim.tbl_filter(function(diagnostic)
      return (diagnostic.code or diagnostic.user_data.lsp.code) == code
    end, vim.diagnostic.get(0))
    return #found == count and found
  end)
end

local function floating_lines()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      vim.api.nvim_win_close(window, true)
      return vim.tbl_filter(function(line)
        return line:find("|", 1, true)
      end, lines)
    end
  end
end

local function session()
  local seen = {}
  await_diagnostics("sat", 1)

  vim.api.nvim_win_set_cursor(0, { 2, 11 })
  seen.hover = await("value", function()
    type_keys("K")
    local lines = await("hover", floating_lines)
    return #lines > 1 and lines
  end)
  type_keys("gd")
  await("jump", function()
    return vim.fn.line(".") == 1
  end)
  seen.definition = vim.api.nvim_win_get_cursor(0)

  local window = vim.api.nvim_get_current_win()
  type_keys("gO")
  seen.outline = vim.tbl_map(function(entry)
    return entry.text
  end, await("outline", function()
    local list = vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(window))
    return #list > 0 and list
  end))
  vim.api.nvim_set_current_win(window)

  type_keys("3Gf0strue<Esc>")
  local error = await_diagnostics("error", 1)[1]
  seen.error = { error.lnum + 1, vim.fn.getline(3):sub(error.col + 1, error.end_col) }

  type_keys("3G$Ftcw9<Esc>")
  await_diagnostics("unsat", 1)
  seen.core = vim.tbl_map(function(diagnostic)
    return diagnostic.lnum + 1
  end, await_diagnostics("core", 2))

  -- Typed keys do not wait for a menu, so this takes the item that the menu would have.
  type_keys("Go(check-sat-a <Esc>")
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/completion", params, 30000))
  vim.lsp.util.apply_text_edits({ reply.result.items[1].textEdit }, vim.fn.bufnr(), "utf-16")
  seen.completed = vim.trim(vim.fn.getline("."))

  vim.cmd("edit! b.smt2")
  await_diagnostics("unsat", 1)
  seen.servers = #(vim.lsp.get_clients or vim.lsp.get_active_clients)()
  return seen
end

local succeeded, outcome = xpcall(session, debug.traceback)
if succeeded then
  io.stdout:write(vim.fn.json_encode(outcome))
else
  io.stderr:write(outcome)
end
vim.cmd(succeeded and "qall!" or "cquit!")
