if exists('b:current_syntax')
  finish
endif

syntax match tovaType /\<\u\w*/
syntax match tovaNumber /\<\%(0[xX][0-9a-fA-F_]\+\|0[bB][01_]\+\|0[oO][0-7_]\+\|\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][-+]\=\d\+\)\=\)\>/
syntax match tovaOperator /|>\|=>\|->\|??\|\.\.=\=\|&&\|||\|[-+*\/%<>=!]=\=/
syntax match tovaKeyword /\%([^.]\.\)\@2<!\<\%(and\|as\|async\|await\|break\|catch\|continue\|defer\|elif\|else\|finally\|fn\|for\|guard\|if\|import\|in\|is\|let\|loop\|match\|mut\|not\|or\|pub\|return\|try\|var\|when\|while\|with\|yield\)\>:\@!/
" These are names unless a declaration can start.
syntax match tovaKeyword /\.\@1<!\<\%(browser\|client\|component\|computed\|derive\|effect\|export\|extern\|from\|impl\|interface\|route\|server\|shared\|state\|store\|test\|trait\|type\)\ze \+[[:alpha:]_{"[]/
syntax match tovaFunction /\%(\<fn\s\+\)\@8<=\h\w*/
syntax keyword tovaBoolean true false nil
syntax keyword tovaSelf self
syntax match tovaTag /\%(\w\@1<!<\|<\/\)\a[[:alnum:].-]*\|\/>/
syntax match tovaRegex #\%([=(,]\s*\)\@4<=/[/*> ]\@!\%(\\.\|[^\\/]\)*/[gimsuy]*#

syntax match tovaEscape /\\./ contained
syntax region tovaHole matchgroup=tovaDelimiter start=/{/ end=/}/ contained contains=TOP
syntax region tovaBraces start=/{/ end=/}/ transparent
syntax region tovaString start=/\%(\<f\)\="/ end=/"/ contains=tovaEscape,tovaHole
syntax region tovaString start=/\w\@1<!'/ end=/'\|$/ contains=tovaEscape
syntax region tovaString start=/\<r"/ end=/"/
syntax region tovaString start=/"""/ end=/"""/ contains=tovaEscape,tovaHole

syntax match tovaComment /\/\/.*\|\%^#!.*/ contains=@Spell
syntax match tovaDocComment /\/\/\/.*/ contains=@Spell
syntax region tovaBlockComment start=/\/\*/ end=/\*\// contains=tovaBlockComment,@Spell
syntax sync fromstart

highlight default link tovaBlockComment Comment
highlight default link tovaBoolean Boolean
highlight default link tovaComment Comment
highlight default link tovaDelimiter Delimiter
highlight default link tovaDocComment SpecialComment
highlight default link tovaEscape SpecialChar
highlight default link tovaFunction Function
highlight default link tovaKeyword Keyword
highlight default link tovaNumber Number
highlight default link tovaOperator Operator
highlight default link tovaRegex String
highlight default link tovaSelf Identifier
highlight default link tovaString String
highlight default link tovaTag Tag
highlight default link tovaType Type

let b:current_syntax = 'tova'
