if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal autoindent indentexpr=TauIndent(v:lnum) indentkeys=o,O,!^F,0},0<Bar>
let b:undo_indent = 'setlocal autoindent< indentexpr< indentkeys<'

function! TauIndent(number) abort
  let above = prevnonblank(a:number - 1)
  let [code, previous] = [getline(a:number), substitute(getline(above), '\s*#[^"]*$', '', '')]
  if above == 0 || code =~# '^\s*\%(fn\|mod\|test\|type\|use\) '
    return 0
  elseif code =~# '^\s*|'
    " An arm goes below the one before it.
    let bar = match(previous, '|\@1<!||\@!')
    return bar >= 0 ? bar : -1
  elseif code =~# '^\s*}'
    return max([indent(above) - shiftwidth(), 0])
  elseif previous =~# '\%(->\|[={]\)$'
    return indent(above) + shiftwidth()
  elseif code =~# '^\s*#'
    return -1
  endif
  while above > 1 && getline(above) =~# '^\s*|'
    let above = prevnonblank(above - 1)
  endwhile
  return indent(above)
endfunction
