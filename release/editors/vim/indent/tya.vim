if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal autoindent indentexpr=TyaIndent(v:lnum) indentkeys=o,O,!^F,0),0],0},0=else,0=catch,0=finally,0=case\ 
let b:undo_indent = 'setlocal autoindent< indentexpr< indentkeys<'

" The line without its strings and its comment.
function! s:Code(number) abort
  let text = substitute(getline(a:number), '"\%(\\.\|[^"\\]\)*"\|\%x27\%(\\.\|[^\x27\\]\)*\%x27', '""', 'g')
  return substitute(text, '\s*#.*', '', '')
endfunction

function! s:Opens(code) abort
  return a:code =~# '\%(->\|[=:([{]\)$'
        \ || a:code =~# '^\s*\%(\w\+ = \)\=\%(if\|elseif\|while\|for\|match\|case\|catch\|receive\|send\|timeout\) [^=]'
        \ || a:code =~# '^\s*\%(else\|try\|catch\|finally\|scope\|select\|default\|import\)$'
        \ || a:code =~# '^\%(\%(abstract\|final\) \)*\%(class\|interface\|struct\|record\) \u'
endfunction

" The indentation of the nearest line above that matches, and is no deeper than `most`.
function! s:Partner(number, pattern, most) abort
  let line = a:number
  let most = a:most
  while line > 0
    if indent(line) <= most && s:Code(line) =~# a:pattern
      return indent(line)
    endif
    let most = min([most, indent(line) - 1])
    let line = prevnonblank(line - 1)
  endwhile
  return -1
endfunction

" Only the author knows where a block ends, so a line that is less indented stays.
function! TyaIndent(number) abort
  let above = prevnonblank(a:number - 1)
  if above == 0
    return 0
  endif
  let [code, previous, level] = [s:Code(a:number), s:Code(above), indent(above)]
  if getline(a:number) =~# '\S' && synIDattr(synID(above, col([above, '$']) - 1, 0), 'name') ==# 'tyaString' && previous !~# '""$'
    return -1
  elseif code =~# '^\s*[])}]'
    return s:Opens(previous) ? level : max([level - shiftwidth(), 0])
  elseif s:Opens(previous) || previous =~# '^\s*)$' && s:Partner(above - 1, '^\s*\%(if\|elseif\|while\) ($', level) == level
    return level + shiftwidth()
  endif
  let most = min([level, indent(a:number)])
  if code =~# '^\s*else\%(if\)\=\>'
    return s:Partner(above, '\<\%(else\)\=if \|^\s*)$', most)
  elseif code =~# '^\s*\%(catch\|finally\)\>'
    return s:Partner(above, '^\s*\%(try\|catch\)\>', most)
  elseif code =~# '^\s*case '
    return s:Partner(above, '^\s*case ', most)
  elseif code =~# '^\s*\%(\.\|and \|or \|+ \)'
    return -1
  elseif previous =~# '^\s*\%(return\|raise\|break\|continue\)\>'
    let level = max([level - shiftwidth(), 0])
  endif
  return getline(a:number) =~# '\S' ? min([level, indent(a:number)]) : level
endfunction
