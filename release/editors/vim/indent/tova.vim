if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal autoindent indentexpr=TovaIndent(v:lnum) indentkeys=o,O,!^F,0),0],0},0=</,0=\|>
let b:undo_indent = 'setlocal autoindent< indentexpr< indentkeys<'

" The line without its strings and its comment.
function! s:Code(number) abort
  let text = substitute(getline(a:number), '"\%(\\.\|[^"\\]\)*"\|\%x27\%(\\.\|[^\x27\\]\)*\%x27', '""', 'g')
  return substitute(text, '\s*//.*', '', '')
endfunction

function! s:Continues(code) abort
  return a:code =~# '^\s*\%(|>\|\.\h\)'
endfunction

function! TovaIndent(number) abort
  let above = prevnonblank(a:number - 1)
  if above == 0
    return 0
  elseif synIDattr(synID(a:number, 1, 0), 'name') =~# 'tova\%(String\|BlockComment\)' && getline(a:number) !~# '^["'']'
    return -1
  endif
  let [code, previous] = [s:Code(a:number), s:Code(above)]
  let opens_tag = previous =~# '^\s*<\a.*[^/]>$\|^\s*<\a>$' && previous !~# '</'
  let steps = (previous =~# '[([{]$' || opens_tag) - (code =~# '^\s*\%([])}]\|</\)')
  let steps += s:Continues(code) - (s:Continues(previous) && previous !~# '[([{]$')
  return max([indent(above) + steps * shiftwidth(), 0])
endfunction
